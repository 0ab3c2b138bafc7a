"""Training the learned method on labelled recordings. Only its worker processes load PyTorch."""
