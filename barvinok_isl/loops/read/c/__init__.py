"""The C front end: the system's preprocessor, then pycparser on only those declarations that are needed."""
