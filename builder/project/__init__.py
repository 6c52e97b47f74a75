"""A project's settings and inventory, and the stages run over it."""
