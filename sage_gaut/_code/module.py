"""The methods that a code inherits from Sage's modules, most of which cannot work on its vectors."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NoReturn

from sage_gaut._code.inherited import MendedLinearCode
from sage_gaut._sage import PermutationGroup_generic, sage
from sage_gaut.algebra.convert.arrays import to_matrix
from sage_gaut.algebra.linear.fields import finite_field
from sage_gaut.types import FieldLike

if TYPE_CHECKING:
    from sage_gaut._code.gaut_code import GAutCode

_FOR_SPACES = "use the vector space C.generator_matrix().row_space()"
_INSTEAD = {
    "addition_table": _FOR_SPACES,
    "annihilator": "use dual_code",
    "echelon_form": "use C.generator_matrix().echelon_form()",
    "hom": _FOR_SPACES,
    "invariant_module": _FOR_SPACES,
    "module_morphism": _FOR_SPACES,
    "objgen": "use gens",
    "quotient": _FOR_SPACES,
    "quotient_module": _FOR_SPACES,
    "submodule": "use GAutCode.from_generator_matrix",
    "tensor": "use product_code",
    "tensor_square": "use product_code",
    "twisted_invariant_module": _FOR_SPACES,
}


class CodeAsModule(MendedLinearCode):
    """The part of ``GAutCode`` that answers for Sage's category of modules."""

    def change_ring(self, field: FieldLike) -> GAutCode:
        r"""
        Return the code with the same checks over a larger field. ``base_extend`` is the same.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 1]]).change_ring(GF(4))
            [3, 2] GAut code over GF(4)
        """
        field = finite_field(field)
        G = None
        if self._generator is not None:
            G = to_matrix(self._generator, field)
        return self._encoded_by(
            to_matrix(self.decoding_matrix(), field),
            G,
            automorphisms=[to_matrix(T, field) for T in self.known_automorphisms()],
            **self._labels.as_options(),
        )

    base_extend = change_ring

    def module_composition_factors(self, gp: PermutationGroup_generic) -> Any:
        r"""
        Return GAP's composition factors of the code as a module of the permutation group ``gp``.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode(codes.HammingCode(GF(2), 3))
            sage: len(C.module_composition_factors(C.permutation_automorphism_group()))
            2
        """
        if self.dimension() == 0:
            raise ValueError("the zero code has no composition factors")
        if not all(self.is_permutation_automorphism(g) for g in gp.gens()):
            raise ValueError("the group does not map the code onto itself, so the code is no module of it")
        # SageMath 9.5 only prints the factors, so GAP is asked directly.
        libgap = sage.all.libgap
        field = self.base_ring()
        G = self.generator_matrix()
        actions = [G.solve_left(G * g.matrix().change_ring(field)) for g in gp.gens() or [gp.one()]]
        module = libgap.GModuleByMats(actions, field)
        return libgap.eval("MTX.CompositionFactors")(module)


def _refusal(name: str, instead: str) -> Callable[..., NoReturn]:
    def method(self: CodeAsModule, *args: Any, **options: Any) -> NoReturn:
        raise NotImplementedError(f"{name} does not apply to a code; {instead}")

    method.__name__ = name
    method.__doc__ = f"""
        Refuse, since this method of Sage's modules does not apply to a code; {instead}.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1]]).tensor_square()
            Traceback (most recent call last):
            ...
            NotImplementedError: tensor_square does not apply to a code; use product_code
        """
    return method


for _name, _instead in _INSTEAD.items():
    setattr(CodeAsModule, _name, _refusal(_name, _instead))
