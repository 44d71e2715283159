"""What a camera sees."""

from io import BytesIO

import zxingcpp
from PIL import Image, ImageFilter


def photo_of(*tags, symbology="Code128", tilt=0):
    """A JPEG of these barcodes, one under another, a little out of focus."""
    photo = Image.new("L", (960, 720), 230)
    for place, tag in enumerate(tags):
        code = zxingcpp.create_barcode(tag, getattr(zxingcpp.BarcodeFormat, symbology))
        printed = Image.fromarray(code.to_image(scale=3 if "Code1" in symbology else 4))
        photo.paste(printed, ((photo.width - printed.width) // 2, 220 + 240 * place))
    photo = photo.rotate(tilt, Image.Resampling.BICUBIC, fillcolor=230)
    photo.filter(ImageFilter.GaussianBlur(0.6)).save(file := BytesIO(), "JPEG", quality=70)
    return file.getvalue()
