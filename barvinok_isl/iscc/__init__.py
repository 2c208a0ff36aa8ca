"""The script language of barvinok's calculator iscc: a table of operators over islpy and our counting."""

from .interpreter import FailedAssertionError, Interpreter
from .script import Statement, statements
from .values import Value, text_of, type_name

__all__ = ["FailedAssertionError", "Interpreter", "Statement", "Value", "statements", "text_of", "type_name"]
