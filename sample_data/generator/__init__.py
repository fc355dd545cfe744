"""Seeded generators of synthetic trials. Every subject, site and value is invented."""
