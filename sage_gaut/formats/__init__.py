"""Files of matrices and of codes. Reading one never unpickles or evaluates anything."""
