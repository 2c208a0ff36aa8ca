"""From islpy objects to integer rows, and back."""
