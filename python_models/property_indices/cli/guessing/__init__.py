"""What `propindex init` works out from a folder. Its word lists are model-labelled."""
