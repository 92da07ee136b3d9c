"""Reading and checking what users give. Every section validates through these modules."""
