"""Plausible wrong responses to an exercise of the kind regression."""

import re


def wrong_responses(exercise, draw):
    right = exercise.right_response(draw)
    phi, theta = (right[name][1:-1].split("; ") for name in ("phi", "theta"))

    def changed(phi=phi, theta=theta):
        return right | {"phi": f"[{'; '.join(phi)}]", "theta": f"[{'; '.join(theta)}]"}

    wrong = [
        changed(phi=[f"-({phi[0]})", *phi[1:]]),
        changed(phi=[f"({theta[0]})*({phi[0]})", *phi[1:]], theta=["1", *theta[1:]]),
        changed(phi=[*phi, "1"]),
    ]
    if len(phi) > 1:
        wrong += [changed(phi[:-1], theta[:-1]), changed(theta=[*theta[1:], theta[0]])]
    later = re.sub(r"\(t-(\d+)\)", lambda lag: f"(t-{int(lag[1]) + 1})", right["phi"], count=1)
    if later != right["phi"]:
        wrong.append(right | {"phi": later})
    if "output" in right:
        wrong.append(right | {"output": ""})
    return wrong + [dict(mistake) for mistake in exercise.mistakes]
