"""The machinery behind `python -m assignments`. docs/architecture.md has a map."""
