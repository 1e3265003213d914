"""Update rules that are typed as formulas. Import ``Rule`` from ``rid_core``.

``reading`` turns the text into a plan. ``running`` runs that plan, and ``code`` prints it in other
languages. ``rule`` joins the three. ``recognising`` asks the checker whether it is a known method.
"""
