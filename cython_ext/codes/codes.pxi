# The search for good codes that a monomial map preserves, and the distance of short codes over small fields.
#
# A field comes as its characteristic and its multiplication table, and may be GF(2).

cdef extern from "codes/codes.hpp" namespace "gaut" nogil:
    const int kLongestSearched

    cppclass Lightest:
        int weight
        int64_t count
        bint complete

    cppclass IrreducibleFactor:
        vector[uint8_t] coefficients
        int exponent

    cppclass CodeFamily:
        vector[int32_t] images
        vector[uint8_t] scalars
        vector[IrreducibleFactor] factors
        int dimension, distance, divisor

    cppclass WalkOutcome:
        vector[uint8_t] basis
        int64_t tested, effort
        int highest
        double nearness

    Lightest native_lightest_words "gaut::lightest_words"(
        const NativeField&, const uint8_t*, int, int, int, int64_t, NativeWatch&) except +
    WalkOutcome native_walk_to_code "gaut::walk_to_code"(
        const NativeField&, const CodeFamily&, int64_t, uint64_t, NativeWatch&) except +


cdef class ShortCodes:
    """Codes of length up to 256 over the field of ``p ** degree`` elements with this multiplication table."""
    cdef NativeField* field

    def __cinit__(self, p, degree, const uint8_t[:, ::1] products not None):
        q = p ** degree
        require(2 <= p <= q <= 256 and products.shape[0] == q and products.shape[1] == q
                and np.max(products) < q, "the multiplication table is malformed")
        self.field = new NativeField(p, q, degree, &products[0, 0])

    def __dealloc__(self):
        del self.field

    cdef vector[uint8_t] symbols(self, values) except *:
        require(all([0 <= value < self.field.q for value in values]), "a symbol is not in the field")
        return values

    def lightest_words(self, const uint8_t[:, ::1] rows not None, int floor, int64_t effort, check=None):
        """Return the least weight seen in the span of the rows, its count, and whether both are proved."""
        require(1 <= rows.shape[0] <= rows.shape[1] <= kLongestSearched, "the code is empty or too long")
        require(np.max(rows) < self.field.q, "a symbol is not in the field")
        cdef Lightest lightest
        cdef Watch watch = Watch(check)
        with nogil:
            lightest = native_lightest_words(dereference(self.field), &rows[0, 0], rows.shape[0],
                                             rows.shape[1], floor, effort, dereference(watch.native))
        return lightest.weight, lightest.count, lightest.complete

    def walk(self, images, scalars, factors, int dimension, int distance, int divisor, int64_t effort,
             uint64_t seed, check=None):
        """Return the basis that a walk reaches or None, and the other fields of ``WalkOutcome``."""
        n = len(images)
        require(1 <= dimension <= n <= kLongestSearched and distance >= 1, "the code is empty or too long")
        require(sorted(images) == list(range(n)) and len(scalars) == n and all(scalars),
                "the map is not monomial")
        cdef int q = self.field.q
        require(divisor == 1 or (q, divisor) in ((2, 2), (2, 4), (3, 3), (4, 2)),
                "the weights cannot be given this divisor")
        cdef CodeFamily family
        cdef IrreducibleFactor factor
        family.images = images
        family.scalars = self.symbols(scalars)
        for coefficients, exponent in factors:
            require(2 <= len(coefficients) <= n + 1 and 1 <= exponent <= n, "a factor is malformed")
            factor.coefficients = self.symbols(coefficients)
            factor.exponent = exponent
            family.factors.push_back(factor)
        family.dimension = dimension
        family.distance = distance
        family.divisor = divisor
        cdef WalkOutcome outcome
        cdef Watch watch = Watch(check)
        with nogil:
            outcome = native_walk_to_code(dereference(self.field), family, effort, seed,
                                          dereference(watch.native))
        basis = None
        if outcome.basis.size():
            basis = np.array(outcome.basis, np.uint8).reshape(dimension, n)
        return basis, outcome.tested, outcome.effort, outcome.highest, outcome.nearness
