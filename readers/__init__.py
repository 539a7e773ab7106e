"""Readers for weather, demand and other tabular files."""
