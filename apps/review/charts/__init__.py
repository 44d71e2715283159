"""Charts, drawn on the server as SVG. Color is never the only sign, so they print in gray."""
