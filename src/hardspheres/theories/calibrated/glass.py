"""The contact value and the jamming point of our simulated glass.

The glass is in equilibrium at rho sigma^3 = 1.04, and is then compressed at d ln(diameter)/dt =
0.01, with time in units of diameter sqrt(m/kT).

By the virial theorem the pressure follows from the contact value, so that is what is described. The
formulas are our own. Their form is that of free-volume theory, in which 1/Z goes linearly to zero
at jamming (Z. W. Salsburg and W. W. Wood, J. Chem. Phys. 37, 798 (1962)).
"""

from typing import NamedTuple

from ...sizes import Sizes, moment
from ..polydisperse.rational_form import RationalForm
from ..ranges import DENSEST_FLUID as DENSEST_FLUID

DENSEST_GLASS = 0.64  # The highest eta that was simulated.
# alpha times the contact value counts the neighbours that nearly touch. It grows by this fraction
# up to jamming. The value was chosen to suit the simulated gaps between neighbours, and the fitted
# correction absorbs the remainder.
_GROWTH_OF_NEAR_CONTACTS = 0.65


class GlassContacts(NamedTuple):
    """Five numbers, which `python tools/calibrate.py` fits to Z of the simulated glasses.

    They are stored in coefficients.npz. Monodisperse spheres jam at eta = 0.645, and those with a
    Schulz polydispersity of 10% at 0.648.
    """

    jamming: float  # The eta at which monodisperse spheres jam.
    exponent: float  # How polydispersity raises that.
    # The coefficients of a cubic correction to the linear decrease of 1/g at contact.
    linear: float
    quadratic: float
    cubic: float

    def jamming_of(self, sizes: Sizes) -> float:
        """eta/(1 - eta) at jamming is the monodisperse value times (M1 M3/M2^2)^exponent.

        Santos's mapping (eos/mixtures.py) would give this with the exponent 1.
        """
        odds = self.jamming / (1 - self.jamming)
        odds *= (moment(sizes, 3) / moment(sizes, 2) ** 2) ** self.exponent
        return float(odds / (1 + odds))

    def compression(self, eta: float, sizes: Sizes) -> float:
        """How far the glass has been compressed: 0 for the densest fluid, and 1 at jamming."""
        return max(eta - DENSEST_FLUID, 0.0) / (self.jamming_of(sizes) - DENSEST_FLUID)

    def contact_ratio(self, compression: float) -> float:
        """The contact value over that of the densest fluid."""
        c = compression
        return 1 / ((1 - c) * (1 + c * (self.linear + c * (self.quadratic + c * self.cubic))))

    def compressed(self, fluid: RationalForm, compression: float) -> RationalForm:
        """The rational form of the glass, from that of the densest fluid.

        Its `contact` becomes an effective value, which the fluid's rule for `contact_values`
        distributes among the pairs. That rule is only an assumption in the glass, but the five
        numbers were fitted through it, so it gives the simulated Z.

        The factor 1/(1 + alpha t) in G puts a peak exp(-gap/alpha) into g, so alpha is the width of
        the peak at contact, and shrinks as that peak grows. It is not matched to a compressibility,
        which a glass's S(0) does not obey.
        """
        ratio = self.contact_ratio(compression)
        alpha = fluid.alpha * (1 + _GROWTH_OF_NEAR_CONTACTS * compression) / ratio
        return RationalForm(alpha, fluid.contact * ratio)
