"""What is known of the way from one place to another."""
