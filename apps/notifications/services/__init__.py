"""The outside services that carry a page. `carriers` is the way in."""
