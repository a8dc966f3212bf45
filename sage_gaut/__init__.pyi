# The public names. Editors and mypy read them here, and so does __init__.py.
from sage_gaut import bounds as bounds, catalog as catalog
from sage_gaut._kernels.plans.fixed_point import FixedPoint as FixedPoint
from sage_gaut.algebra.classical.search import IncompleteGroupError as IncompleteGroupError
from sage_gaut.algebra.frobenius import (
    block_subsets as block_subsets,
    frobenius_block_sizes as frobenius_block_sizes,
    frobenius_form as frobenius_form,
    theorem3_form as theorem3_form,
)
from sage_gaut.algebra.group import GeneralizedAutomorphismGroup as GeneralizedAutomorphismGroup
from sage_gaut.algebra.invariant import invariant_dimensions as invariant_dimensions
from sage_gaut.algebra.matrices import (
    is_monomial as is_monomial,
    is_scaled_permutation as is_scaled_permutation,
    matrix_powers as matrix_powers,
    permutation_matrix as permutation_matrix,
    weight as weight,
    weight_over_permutation as weight_over_permutation,
)
from sage_gaut.algebra.sparse.elements import SparseElements as SparseElements
from sage_gaut.catalog.polar_codes import PolarCode as PolarCode, polar_code as polar_code
from sage_gaut.channels.built_in import (
    AWGNChannel as AWGNChannel,
    BinarySymmetricChannel as BinarySymmetricChannel,
    ErasureChannel as ErasureChannel,
    RayleighChannel as RayleighChannel,
)
from sage_gaut.channels.custom import CustomChannel as CustomChannel
from sage_gaut.code import GAutCode as GAutCode
from sage_gaut.decoders import (
    AEDDecoder as AEDDecoder,
    ASCEDDecoder as ASCEDDecoder,
    BPDecoder as BPDecoder,
    CustomDecoder as CustomDecoder,
    DecodingList as DecodingList,
    DecodingPath as DecodingPath,
    DecodingResult as DecodingResult,
    EnsembleDecoder as EnsembleDecoder,
    FallbackDecoder as FallbackDecoder,
    GAEDDecoder as GAEDDecoder,
    IGAEDDecoder as IGAEDDecoder,
    MBBPDecoder as MBBPDecoder,
    NearMLDecoder as NearMLDecoder,
    OSDDecoder as OSDDecoder,
    RedundantPathWarning as RedundantPathWarning,
    SCDecoder as SCDecoder,
)
from sage_gaut.design.automorphisms.discovery import find_automorphisms as find_automorphisms
from sage_gaut.design.automorphisms.selection import select_paths as select_paths
from sage_gaut.design.codes.best.search import best_code as best_code
from sage_gaut.design.codes.construction import (
    ConstructionError as ConstructionError,
    code_from_automorphism as code_from_automorphism,
    construct_code as construct_code,
    theorem3_codes as theorem3_codes,
)
from sage_gaut.design.codes.invariant import (
    InvariantCodes as InvariantCodes,
    invariant_codes as invariant_codes,
)
from sage_gaut.design.codes.puncturing import puncture as puncture
from sage_gaut.design.codes.search import design_code as design_code
from sage_gaut.design.ensembles.search import design_ensemble as design_ensemble
from sage_gaut.design.names import named_decoder as named_decoder
from sage_gaut.design.parity_check import (
    count_four_cycles as count_four_cycles,
    optimize_parity_check as optimize_parity_check,
)
from sage_gaut.design.parity_check.auxiliary import auxiliary_matrix as auxiliary_matrix
from sage_gaut.formats.codes import load_code as load_code, save_code as save_code
from sage_gaut.formats.decoders import load_decoder as load_decoder, save_decoder as save_decoder
from sage_gaut.formats.matrices import read_matrix as read_matrix, write_matrix as write_matrix
from sage_gaut.pictures import plot_matrix as plot_matrix, plot_tanner_graph as plot_tanner_graph
from sage_gaut.results.collection import Results as Results
from sage_gaut.results.curves import ErrorCurve as ErrorCurve, gain_db as gain_db
from sage_gaut.results.paired import Comparison as Comparison
from sage_gaut.results.point import Point as Point
from sage_gaut.simulation.compare import compare as compare
from sage_gaut.simulation.failed_frames import FailedFrames as FailedFrames, failed_frames as failed_frames
from sage_gaut.simulation.run import simulate as simulate

__version__: str
