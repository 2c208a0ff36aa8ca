"""The MLIR front end: `syntax` parses, `forms` reads operations in either syntax, and `program` walks them."""
