"""Following the load–displacement path."""
