"""Training of stream models. Only `fitting` needs JAX, which the `network` extra installs."""
