"""Playing scenarios through the real actions."""
