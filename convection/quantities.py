"""Every given and every step: what it is called, its symbol and its SI unit."""

from dataclasses import dataclass

ZERO_CELSIUS = 273.15
ATMOSPHERE = 101325.0

HELP_TOPICS = {
    "plan": "The plan",
    "film-temperature": "The reference temperature",
    "properties": "Reading fluid properties",
    "characteristic-length": "The characteristic length",
    "reynolds": "The Reynolds number",
    "rayleigh": "The Grashof and Rayleigh numbers",
    "regime": "Laminar or turbulent",
    "correlation": "Choosing a correlation",
    "nusselt": "The Nusselt number",
    "coefficient": "The heat transfer coefficient",
    "area": "The surface area",
    "heat-rate": "Heat rate, flux and resistance",
    "friction": "Friction on a plate",
    "local-values": "Local values",
    "drag": "Drag on a body",
    "cooling-time": "Cooling and warming time",
    "surface-temperature": "An unknown surface temperature",
    "mixed-convection": "Mixed convection",
    "buoyancy": "Buoyancy",
}


@dataclass(frozen=True)
class Quantity:
    name: str
    label: str
    symbol: str  # LaTeX
    unit: str = ""
    topic: str = "plan"
    options: tuple[str, ...] = ()
    default: float | None = None
    difference: bool = False

    @property
    def is_temperature(self) -> bool:
        return self.unit in ("K", "°C", "°F", "°R") and not self.difference


_GIVENS = (
    Quantity("T_s", "Surface temperature", "T_s", "K", "surface-temperature"),
    Quantity("T_inf", "Fluid temperature", r"T_\infty", "K"),
    Quantity("T_i", "Initial temperature", "T_i", "K"),
    Quantity("T_end", "Final temperature", r"T_\mathrm{end}", "K"),
    Quantity("V", "Flow speed", "V", "m/s"),
    Quantity("L", "Length", "L", "m"),
    Quantity("W", "Width", "W", "m"),
    Quantity("D", "Diameter", "D", "m"),
    Quantity("x", "Distance from the leading edge", "x", "m"),
    Quantity("thickness", "Thickness", r"\delta", "m"),
    Quantity("sides", "Sides exposed", r"N_\mathrm{sides}", default=1),
    Quantity("tripped", "Tripped at the leading edge", r"\mathrm{tripped}"),
    Quantity("facing", "Facing", r"\mathrm{facing}", options=("up", "down")),
    Quantity("flow", "Forced flow", r"\mathrm{flow}", options=("assisting", "opposing")),
    Quantity("n", "Mixing exponent", "n"),
    Quantity("g", "Gravity", "g", "m/s²", default=9.81),
    Quantity("pressure", "Pressure", "P", "Pa", default=ATMOSPHERE),
    Quantity("C_D", "Drag coefficient", "C_D"),
    Quantity("rho_solid", "Density of the solid", r"\rho_\mathrm{solid}", "kg/m³"),
    Quantity("cp_solid", "Specific heat of the solid", r"c_{p,\mathrm{solid}}", "J/(kg·K)"),
    Quantity("k_solid", "Conductivity of the solid", r"k_\mathrm{solid}", "W/(m·K)"),
    Quantity("volume", "Volume", r"\mathcal{V}", "m³", "cooling-time"),
    Quantity("immersed", "Share immersed", r"f_\mathrm{immersed}", default=1),
)

_PROPERTIES = (
    Quantity("rho", "Density", r"\rho", "kg/m³", "properties"),
    Quantity("cp", "Specific heat", "c_p", "J/(kg·K)", "properties"),
    Quantity("mu", "Dynamic viscosity", r"\mu", "Pa·s", "properties"),
    Quantity("nu", "Kinematic viscosity", r"\nu", "m²/s", "properties"),
    Quantity("k", "Thermal conductivity", "k", "W/(m·K)", "properties"),
    Quantity("Pr", "Prandtl number", r"\mathrm{Pr}", "", "properties"),
    Quantity("beta", "Expansion coefficient", r"\beta", "1/K", "properties"),
    Quantity("mu_s", "Viscosity at the surface", r"\mu_s", "Pa·s", "properties"),
    Quantity("Pr_s", "Prandtl number at the surface", r"\mathrm{Pr}_s", "", "properties"),
    Quantity("alpha", "Thermal diffusivity", r"\alpha", "m²/s", "properties"),
)

_MIXED = "mixed-convection"
_STEPS = (
    Quantity("T_ref", "Reference temperature", r"T_\mathrm{ref}", "K", "film-temperature"),
    Quantity("L_c", "Characteristic length", "L_c", "m", "characteristic-length"),
    Quantity("L_free", "Length for free convection", r"L_\mathrm{free}", "m", "characteristic-length"),
    Quantity("Re", "Reynolds number", r"\mathrm{Re}", "", "reynolds"),
    Quantity("Gr", "Grashof number", r"\mathrm{Gr}", "", "rayleigh"),
    Quantity("Ra", "Rayleigh number", r"\mathrm{Ra}", "", "rayleigh"),
    Quantity("Ri", "Richardson number", r"\mathrm{Ri}", "", _MIXED),
    Quantity("regime", "Regime", r"\mathrm{regime}", "", "regime", ("laminar", "turbulent")),
    Quantity("mode", "Mode", r"\mathrm{mode}", "", _MIXED, ("forced", "mixed", "free")),
    Quantity("correlation", "Correlation", r"\mathrm{correlation}", "", "correlation"),
    Quantity("correlation_free", "Free convection correlation", r"\mathrm{correlation}", "", "correlation"),
    Quantity("Nu_forced", "Nusselt number, forced part", r"\mathrm{Nu}_\mathrm{forced}", "", _MIXED),
    Quantity("Nu_free", "Nusselt number, free part", r"\mathrm{Nu}_\mathrm{free}", "", _MIXED),
    Quantity("Nu", "Nusselt number", r"\mathrm{Nu}", "", "nusselt"),
    Quantity("h", "Heat transfer coefficient", "h", "W/(m²·K)", "coefficient"),
    Quantity("A", "Surface area", "A", "m²", "area"),
    Quantity("Q", "Heat rate", "Q", "W", "heat-rate"),
    Quantity("q", "Heat flux", "q", "W/m²", "heat-rate"),
    Quantity("R", "Convection resistance", "R", "K/W", "heat-rate"),
    Quantity("Cf", "Mean friction coefficient", "C_f", "", "friction"),
    Quantity("tau", "Mean wall shear stress", r"\tau", "Pa", "friction"),
    Quantity("x_cr", "Distance to transition", r"x_\mathrm{cr}", "m", "friction"),
    Quantity("A_N", "Frontal area", "A_N", "m²", "drag"),
    Quantity("F_D", "Drag force", "F_D", "N", "drag"),
    Quantity("Re_x", "Local Reynolds number", r"\mathrm{Re}_x", "", "local-values"),
    Quantity("Gr_x", "Local Grashof number", r"\mathrm{Gr}_x", "", "local-values"),
    Quantity("Nu_x", "Local Nusselt number", r"\mathrm{Nu}_x", "", "local-values"),
    Quantity("h_x", "Local heat transfer coefficient", "h_x", "W/(m²·K)", "local-values"),
    Quantity("q_x", "Local heat flux", "q_x", "W/m²", "local-values"),
    Quantity("Cf_x", "Local friction coefficient", "C_{f,x}", "", "local-values"),
    Quantity("L_solid", "Volume over area", r"L_\mathrm{solid}", "m", "cooling-time"),
    Quantity("Bi", "Biot number", r"\mathrm{Bi}", "", "cooling-time"),
    Quantity("t", "Time", "t", "s", "cooling-time"),
    Quantity("F_B", "Buoyant force", "F_B", "N", "buoyancy"),
    Quantity("weight", "Weight", "F_g", "N", "buoyancy"),
    Quantity("F_net", "Net force, downward", r"F_\mathrm{net}", "N", "buoyancy"),
    Quantity("T_next", "Next estimate of the surface temperature", "T_s'", "K", "surface-temperature"),
)

QUANTITIES = {quantity.name: quantity for quantity in _GIVENS + _PROPERTIES + _STEPS}
PROPERTIES = tuple(quantity.name for quantity in _PROPERTIES)
CHOICES = frozenset({"regime", "mode", "correlation", "correlation_free"})
