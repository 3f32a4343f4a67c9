"""The layers that the neural networks are made of."""
