"""What is counted in a loop nest, and how."""
