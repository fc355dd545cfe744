"""Run a clinical trial's statistical analysis plan from one YAML spec."""

__version__ = "0.1.0"
