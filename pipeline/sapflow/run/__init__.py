"""Carry out a spec: read, derive, analyse, render, and publish the run folder."""
