# The types of the extension modules: one file for each folder of cython_ext/.
