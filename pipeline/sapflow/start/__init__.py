"""A first day: the demo, a first spec for a data folder, and the schema that editors use."""
