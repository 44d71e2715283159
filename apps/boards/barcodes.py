"""Reading triage tags from a picture. Tags come in many symbologies, so any is taken, as text."""

from io import BytesIO

from apps.core import limits
from apps.core.refusals import Refusal

MOST_PIXELS = 4_000_000
# A barcode of lines reads only within about 20° of level or upright.
TILTS = (0, 30, 60)


def tags_in(picture: bytes) -> list[str]:
    """Each different tag that can be read. One tag often bears its number several times."""
    import zxingcpp  # These two are slow to load, and most processes never scan.
    from PIL import Image

    try:
        image = Image.open(BytesIO(picture), formats=["JPEG", "PNG"])
        if image.width * image.height > MOST_PIXELS:
            raise Image.DecompressionBombError
        gray = image.convert("L")
    except Image.DecompressionBombError:
        raise Refusal(f"That picture has more than {MOST_PIXELS:,} pixels.") from None
    except (OSError, SyntaxError, ValueError):
        raise Refusal("That is not a JPEG or PNG picture.") from None
    for tilt in TILTS:
        turned = gray.rotate(tilt, Image.Resampling.BILINEAR, expand=True, fillcolor=255)
        if codes := zxingcpp.read_barcodes(turned, text_mode=zxingcpp.TextMode.Plain):
            return _as_tags([code.text for code in codes])
    return []


def _as_tags(texts: list[str]) -> list[str]:
    """A space would make two tags of one, in a field that takes several."""
    words = ("".join(filter(str.isprintable, "".join(text.split()))) for text in texts)
    tags = [each for each in dict.fromkeys(words) if 0 < len(each) <= limits.TAG_LENGTH]
    if not tags:
        raise Refusal(f"That code is not a tag: a tag has 1 to {limits.TAG_LENGTH} characters.")
    return tags
