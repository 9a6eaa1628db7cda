"""One module a method: a table and assumptions in, a result out."""
