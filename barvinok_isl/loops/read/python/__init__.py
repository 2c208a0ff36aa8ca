"""The Python front end. Source is read with `ast` and never run."""
