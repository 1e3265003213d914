"""Update rules that are typed as formulas. Import ``Rule`` from ``rid_core``.

``text`` cuts a rule into statements, ``reading`` gives them roles and an order, and ``planning``
turns them into a plan with shapes. ``running`` runs that plan, and ``code`` prints it in other
languages. ``rule`` joins all these. ``recognising`` asks the checker whether it is a known method.
"""
