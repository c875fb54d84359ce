"""What a visitor's session holds, and how it is stored in their browser and address."""
