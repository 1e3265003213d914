"""Park a cart that is seen only through a noisy position sensor."""

import numpy as np

from lessons.kit import (
    NOISE,
    SEED,
    Choice,
    Lab,
    Note,
    Playback,
    Readout,
    Settings,
    Slider,
    View,
    number,
)

from . import cart, figures, trajectory


def run(s: Settings) -> View:
    plan = cart.design(s)
    drive = cart.drive(s, plan)
    calm_x, calm_u = calm = trajectory.by_recursion(plan.L)
    fit = trajectory.by_least_squares(s.price, s.speed_price, s.horizon)
    gap = float(np.abs(calm_u - fit[1]).max())
    cost, calm_cost = cart.cost(s, drive.x, drive.u), float(cart.START @ plan.S[0] @ cart.START)
    miss, peak = float(abs(drive.x[-1, 0])), float(np.abs(drive.u).max())
    parking = cart.parking_time(drive.x)
    arrival = (
        f"After {number(parking)} s the cart stays within {cart.PARKED} m of the target."
        if np.isfinite(parking)
        else f"After {s.horizon} steps the cart is {number(miss, 2)} m from the target."
    )
    return View(
        [
            figures.cart_figure(drive),
            figures.state_figure(drive),
            figures.force_figure(drive, fit[1]),
            *figures.recursion_figures(plan),
            *figures.fit_figures(calm, fit),
            _fit_note(s.horizon, gap, calm_cost, cart.cost(s, *fit)),
        ],
        f"{arrival} The largest force was {number(peak)} N, and the journey cost {number(cost)}. "
        f"The calm plan, with no gusts and no noise, costs {number(calm_cost)}.",
        warning=_warning(s, drive),
        playback=_playback(s, plan, drive),
        facts={
            "cost": cost,
            "calm_cost": calm_cost,
            "miss": miss,
            "parking_time": parking,
            "last_kalman_gain": float(plan.K[-1, 0]),
            "peak_force": peak,
            "overshoot": float(max(drive.x[:, 0].max(), 0)),
            "gap": gap,
            "plan": plan,
            "drive": drive,
        },
        data={
            "k": np.arange(s.horizon + 1),
            "position": drive.x[:, 0],
            "speed": drive.x[:, 1],
            "y": drive.y,
            "position_estimate": drive.believed[:, 0],
            "speed_estimate": drive.believed[:, 1],
            "u": drive.u,
            "calm_position": calm_x[:, 0],
            "calm_u": calm_u,
        },
    )


def _warning(s: Settings, drive: cart.Drive) -> str:
    farthest = float(np.abs(drive.x[:, 0]).max())
    if not s.delay or s.feedback == "blind" or farthest < 2 * abs(cart.START[0]):
        return ""
    return (
        f"The cart swings out to {number(farthest, 2)} m. Each push arrives "
        f"{number(s.delay * cart.STEP)} s late, and the model behind the gains has no delay in it."
    )


def _fit_note(horizon: int, gap: float, promised: float, fitted: float) -> Note:
    lines = [
        f"The curves come from {horizon} steps of the Riccati recursion. The rings come from one "
        f"least-squares fit with {3 * horizon} unknowns and {2 * horizon} constraints.",
        f"Their forces differ by at most {number(gap, 1)} N: round-off. The fit costs "
        rf"{number(fitted, 6)}, and the recursion promised $x^\mathsf{{T}}S(0)\,x$ = "
        f"{number(promised, 6)}.",
    ]
    return Note("Two ways to the same plan", lines, tab=figures.FIT, wide=True)


def _playback(s: Settings, plan: cart.Design, drive: cart.Drive) -> Playback:
    estimate = [
        Readout(r"$\hat x$", drive.believed, parameters=True),
        Readout(r"$\bar x$", drive.predicted, "=", parameters=True),
        Readout("gain $K$", drive.K, "+"),
        Readout(r"$y - C\bar x$", drive.y - drive.predicted[:, 0], "×"),
    ]
    exact = s.feedback == "state"
    force = [
        Readout("force $u$", drive.u),
        Readout(r"$-L^\mathsf{T}$", -plan.L, "="),
        Readout("$x$" if exact else r"$\hat x$", drive.believed, "·", parameters=True),
    ]
    return Playback(np.arange(s.horizon + 1), force if exact else estimate + force, label="k")


LAB = Lab(
    [
        Slider(
            "price",
            "Price of force $R$",
            1e-3,
            100.0,
            0.5,
            0.05,
            log=True,
            help="A step costs position² + Q₂₂ × speed² + R × force².",
        ),
        Slider(
            "speed_price",
            "Price of speed $Q_{22}$",
            1e-3,
            10.0,
            0.1,
            0.05,
            log=True,
            help="Q is diagonal, and Q₁₁, the price of position, is 1.",
        ),
        Slider("horizon", "Horizon $N$", 2, 50, 40, 1, help="The number of steps, of 0.2 s each."),
        NOISE.but(label=r"Sensor noise $\sigma$", low=0.01, high=1.0, default=0.1),
        Choice(
            "feedback",
            "Steer by",
            {
                "kalman": "the Kalman filter",
                "raw": "the raw readings",
                "blind": "the model alone",
                "state": "the true state",
            },
            help="With raw readings, the speed comes from the last two. The model alone knows the "
            "start, and never looks again.",
        ),
        Slider(
            "gusts",
            "Gusts",
            0.0,
            2.0,
            0.15,
            0.01,
            more=True,
            help="The standard deviation of a random force, in N. R₁ is its square times BBᵀ.",
        ),
        Slider(
            "delay",
            "Motor delay",
            0,
            3,
            0,
            1,
            more=True,
            help="The force arrives this many steps late. Neither regulator nor filter knows.",
        ),
        SEED,
    ],
    run,
)
