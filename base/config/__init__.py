"""Files of keys: YAML, dotted paths, and checks against a schema."""
