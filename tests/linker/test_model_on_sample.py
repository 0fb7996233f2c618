"""The cases that the sample's README lists, through the real pipeline."""

from records import members

LINKED = """
ELM:a102 LINDE:a202, ELM:a103 SAULE:a306, ELM:a104 LINDE:a203, ELM:a105 LINDE:a204, ELM:a106 LINDE:a205,
ELM:a132 SAULE:a319, ELM:a101 LINDE:a201 SAULE:a301, ELM:a107 LINDE:a206 SAULE:a307, ELM:a108 SAULE:a308,
ELM:a109 LINDE:a207, ELM:a110 LINDE:a208, ELM:a112 LINDE:a209, ELM:a114 SAULE:a310, ELM:a116 LINDE:a211,
LINDE:a210 SAULE:a311, ELM:a121 LINDE:a212 SAULE:a313, ELM:a122 LINDE:a213, ELM:a123 SAULE:a314, ELM:a124 SAULE:a315,
ELM:a125 LINDE:a214, ELM:a126 LINDE:a215, ELM:a127 LINDE:a216 SAULE:a316, ELM:a128 LINDE:a217
"""
ALONE = "ELM:a111 ELM:a113 ELM:a115 ELM:a117 SAULE:a312 ELM:a118 ELM:a119 ELM:a120 ELM:a130 ELM:a131 LINDE:a220"


def test_the_sample_links_as_a_cataloguer_would(module_sample):
    clusters = list(members(module_sample).values())
    expected = [group.split() for group in LINKED.split(",")] + [[key] for key in ALONE.split()]
    assert [group for group in expected if group not in clusters] == []
