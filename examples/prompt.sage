from sage_gaut import *  # `make sage` starts with this file
