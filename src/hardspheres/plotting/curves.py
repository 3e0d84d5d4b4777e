"""The public plots of a structure."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ..curve import Curve
from ..reference import RadialCurve
from ..sizes import Sizes
from ..state import density_by_keyword
from .lines import Appearance
from .structure import Theories, plot_quantity


@density_by_keyword
def plot_structure_factor(
    theory: Theories | None = None,
    *,
    eta: ArrayLike | None = None,
    rho: ArrayLike | None = None,
    number_density: ArrayLike | None = None,
    diameter: float | None = None,
    radius: float | None = None,
    sizes: Sizes | None = None,
    q: ArrayLike | None = None,
    quantity: str = "sq",
    unit: str | None = None,
    simulation: bool = False,
    data: Curve | RadialCurve | None = None,
    ax: Axes | None = None,
    offset: float = 0.0,
    label: str | Sequence[str] | None = None,
    legend: bool = True,
    **kwargs: Any,
) -> Axes:
    """Plot the structure factor S(q), for each theory and density.

    Parameters
    ----------
    theory : Theory or str, or a list of them, optional
        The default is `BausColot`, or `Calibrated` for polydisperse spheres.
    eta, rho, number_density : array_like
        One or more packing fractions η, reduced densities ρσ³, or numbers per cubed unit of the
        size. Give exactly one of the three. The last needs a size.
    diameter, radius : float, optional
        The size of monodisperse spheres. The default is a diameter of 1.
    sizes : Schulz, LogNormal, Normal or Mixture, optional
        The sizes of polydisperse spheres or of a mixture, in place of those two.
    q : array_like, optional
        The wave numbers. The default is from 0 to 20/diameter, or to the end of `data`.
    quantity : {"sq", "sm", "iq", "cq"}, default "sq"
        The static S(q), the measurable S(q), the intensity I(q) of uniform spheres, or ρc(q).
    unit : str, optional
        The unit of the size, such as "nm", for the axis and for converting `data`.
    simulation : bool, default False
        Whether to add the project's own simulation. `hs.reference` lists the simulated states.
    data : Curve, optional
        A measured curve to add. An intensity is scaled to the first curve, by a factor that the
        legend gives. A curve from `hs.reference` is drawn as it is, and not scaled to the size.
    ax : matplotlib.axes.Axes, optional
        The axes to add to. The default is a new figure.
    offset : float, default 0
        How far each density is lifted above the one before. On a logarithmic axis it is in decades.
    label : str or list of str, optional
        A name in place of the theory's, or a list with the legend's entry for each curve. The
        curves are in order of theory, and within that of density.
    legend : bool, default True
        Whether to draw a legend. It is placed where it covers no data.
    **kwargs
        Keywords of `matplotlib.lines.Line2D`, such as `lw`, for every curve. `color` may be a list,
        as `label` may. Without them, `rcParams` and your property cycle apply.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    NoSolution
        If a theory has no solution at one of the densities. Nothing is drawn then.

    Examples
    --------
    >>> theories = [hs.BausColot("liu"), hs.BausColot("carnahan-starling")]
    >>> ax = hs.plot_structure_factor(theories, rho=[0.471, 0.884], offset=1, simulation=True, lw=1)
    >>> ax.figure.savefig("sq.pdf")
    """
    if quantity not in ("sq", "sm", "iq", "cq"):
        raise ValueError(f"quantity must be 'sq', 'sm', 'iq' or 'cq', not {quantity!r:.60}")
    return plot_quantity(
        quantity,
        theory,
        eta=eta,
        rho=rho,
        number_density=number_density,
        diameter=diameter,
        radius=radius,
        sizes=sizes,
        grid=q,
        unit=unit,
        simulation=simulation,
        data=data,
        ax=ax,
        appearance=Appearance(offset, label, legend, kwargs),
    )


@density_by_keyword
def plot_radial_distribution(
    theory: Theories | None = None,
    *,
    eta: ArrayLike | None = None,
    rho: ArrayLike | None = None,
    number_density: ArrayLike | None = None,
    diameter: float | None = None,
    radius: float | None = None,
    sizes: Sizes | None = None,
    r: ArrayLike | None = None,
    unit: str | None = None,
    simulation: bool = False,
    data: Curve | RadialCurve | None = None,
    ax: Axes | None = None,
    offset: float = 0.0,
    label: str | Sequence[str] | None = None,
    legend: bool = True,
    **kwargs: Any,
) -> Axes:
    """Plot the radial distribution function g(r), for each theory and density.

    Parameters
    ----------
    theory : Theory or str, or a list of them, optional
        The default is `BausColot`, or `Calibrated` for polydisperse spheres.
    eta, rho, number_density : array_like
        One or more packing fractions η, reduced densities ρσ³, or numbers per cubed unit of the
        size. Give exactly one of the three. The last needs a size.
    diameter, radius : float, optional
        The size of monodisperse spheres. The default is a diameter of 1.
    sizes : Schulz, LogNormal, Normal or Mixture, optional
        The sizes of polydisperse spheres or of a mixture, in place of those two.
    r : array_like, optional
        The distances. The default is from 0 to 5 diameters, or to the end of `data`.
    unit : str, optional
        The unit of the size, such as "nm", for the axis and for converting `data`.
    simulation : bool, default False
        Whether to add the project's own simulation. `hs.reference` lists the simulated states.
    data : Curve or RadialCurve, optional
        A g(r) to add, as from `read_curve`.
    ax : matplotlib.axes.Axes, optional
        The axes to add to. The default is a new figure.
    offset : float, default 0
        How far each density is lifted above the one before. On a logarithmic axis it is in decades.
    label : str or list of str, optional
        A name in place of the theory's, or a list with the legend's entry for each curve. The
        curves are in order of theory, and within that of density.
    legend : bool, default True
        Whether to draw a legend. It is placed where it covers no data.
    **kwargs
        Keywords of `matplotlib.lines.Line2D`, such as `lw`, for every curve. `color` may be a list,
        as `label` may. Without them, `rcParams` and your property cycle apply.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    NoSolution
        If a theory has no solution at one of the densities. Nothing is drawn then.

    Examples
    --------
    >>> ax = hs.plot_radial_distribution("calibrated", eta=[0.2, 0.45], radius=50, unit="nm")
    """
    return plot_quantity(
        "gr",
        theory,
        eta=eta,
        rho=rho,
        number_density=number_density,
        diameter=diameter,
        radius=radius,
        sizes=sizes,
        grid=r,
        unit=unit,
        simulation=simulation,
        data=data,
        ax=ax,
        appearance=Appearance(offset, label, legend, kwargs),
    )


@density_by_keyword
def plot_direct_correlation(
    theory: Theories | None = None,
    *,
    eta: ArrayLike | None = None,
    rho: ArrayLike | None = None,
    number_density: ArrayLike | None = None,
    diameter: float | None = None,
    radius: float | None = None,
    sizes: Sizes | None = None,
    r: ArrayLike | None = None,
    unit: str | None = None,
    simulation: bool = False,
    data: Curve | RadialCurve | None = None,
    ax: Axes | None = None,
    offset: float = 0.0,
    label: str | Sequence[str] | None = None,
    legend: bool = True,
    **kwargs: Any,
) -> Axes:
    """Plot the direct correlation function c(r), for each theory and density.

    Parameters
    ----------
    theory : Theory or str, or a list of them, optional
        The default is `BausColot`, or `Calibrated` for polydisperse spheres.
    eta, rho, number_density : array_like
        One or more packing fractions η, reduced densities ρσ³, or numbers per cubed unit of the
        size. Give exactly one of the three. The last needs a size.
    diameter, radius : float, optional
        The size of monodisperse spheres. The default is a diameter of 1.
    sizes : Schulz, LogNormal, Normal or Mixture, optional
        The sizes of polydisperse spheres or of a mixture, in place of those two.
    r : array_like, optional
        The distances. The default is from 0 to 2 diameters, or to the end of `data`.
    unit : str, optional
        The unit of the size, such as "nm", for the axis and for converting `data`.
    simulation : bool, default False
        It must be False, since the simulations do not measure c(r).
    data : Curve, optional
        A c(r) to add, as from `read_curve`.
    ax : matplotlib.axes.Axes, optional
        The axes to add to. The default is a new figure.
    offset : float, default 0
        How far each density is lifted above the one before. On a logarithmic axis it is in decades.
    label : str or list of str, optional
        A name in place of the theory's, or a list with the legend's entry for each curve. The
        curves are in order of theory, and within that of density.
    legend : bool, default True
        Whether to draw a legend. It is placed where it covers no data.
    **kwargs
        Keywords of `matplotlib.lines.Line2D`, such as `lw`, for every curve. `color` may be a list,
        as `label` may. Without them, `rcParams` and your property cycle apply.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    NoSolution
        If a theory has no solution at one of the densities. Nothing is drawn then.

    Examples
    --------
    >>> ax = hs.plot_direct_correlation(["baus-colot", "percus-yevick"], eta=0.4, color="k")
    """
    return plot_quantity(
        "cr",
        theory,
        eta=eta,
        rho=rho,
        number_density=number_density,
        diameter=diameter,
        radius=radius,
        sizes=sizes,
        grid=r,
        unit=unit,
        simulation=simulation,
        data=data,
        ax=ax,
        appearance=Appearance(offset, label, legend, kwargs),
    )
