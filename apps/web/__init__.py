"""What all pages share: the layout, the design system, logging in, and forms."""
