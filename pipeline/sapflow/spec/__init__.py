"""From a YAML file to typed models, and the WHERE language."""
