"""The rules for ids on their own, through far more sequences than a store could play."""

import random

import pytest
from onomast.linker.ids.lasting_ids import OldCluster, RecordChanges, assign_ids, founded, lineage_of

KEYS = [f"{source}:{number}" for source in "ABC" for number in "123"]


class Ids:
    """A state says which person each live record names."""

    def __init__(self):
        self.clusters, self.placed = {}, {}

    def publish(self, state, detached=()):
        groups = [tuple(sorted(key for key in state if state[key] == one)) for one in set(state.values())]
        old = self.clusters
        result = assign_ids(groups, old, self.placed, len(old), RecordChanges(detached=detached))
        self.clusters = {}
        for number in range(1, result.last_id + 1):
            group = result.groups.get(number, ())
            successor = None if group else result.retired.get(number, old[number].successor)
            lineage = result.lineages.get(number) or (lineage_of(old[number]) if number in old else founded(group))
            self.clusters[number] = OldCluster(group, successor, None if lineage == founded(group) else lineage)
            self.placed.update(dict.fromkeys(group, number))
        return result.groups

    def leads_to(self, number):
        cluster = self.clusters[number]
        return self.leads_to(cluster.successor) if cluster.successor else cluster.members


def changed(chance, state):
    state = dict(state)
    key, roll = chance.choice(KEYS), chance.random()
    if roll < 0.2:
        state.pop(key, None)
    elif roll < 0.4 and key in state:
        into = chance.randrange(5)
        state = {each: into if one == state[key] else one for each, one in state.items()}
    else:
        state[key] = chance.randrange(5)
    return state


@pytest.mark.parametrize("seed", range(3))
def test_any_sequence_that_ends_where_it_began_restores_every_id(seed):
    chance = random.Random(seed)
    for _ in range(60):
        ids, start = Ids(), {}
        # The original records arrive in several loads.
        for keys in KEYS[6:8], KEYS[:2], KEYS[3:5]:
            start |= {key: chance.randrange(4) for key in keys}
            original = ids.publish(start)
        state = start
        for _ in range(chance.randint(1, 15)):
            before = {number: ids.leads_to(number) for number in ids.clusters}
            earlier, state = state, changed(chance, state)
            live = ids.publish(state, {tuple(chance.sample(KEYS, 2)) for _ in range(9)})
            # An id only ever moves with one of its records, or to one that comes back.
            for number, group in before.items():
                now = set(ids.leads_to(number))
                assert not now or now & set(group) or now - earlier.keys() or not set(group) & state.keys()
            assert ids.publish(state) == live
        assert ids.publish(start) == original


@pytest.mark.parametrize("seed", range(3))
def test_after_any_past_a_merge_or_a_split_that_is_undone_restores_every_id(seed):
    chance = random.Random(seed)
    for _ in range(20):
        ids, state = Ids(), {key: chance.randrange(3) for key in KEYS[::2]}
        for _ in range(20):
            state = changed(chance, state)
            before = ids.publish(state)
            one, other = chance.sample(range(5), 2)
            merged = {key: one if person == other else person for key, person in state.items()}
            split = {key: 9 if person == one and chance.random() < 0.5 else person for key, person in state.items()}
            ids.publish(chance.choice([merged, split]))
            assert ids.publish(state) == before


def test_each_record_detached_in_turn_leaves_the_id_with_the_other_two():
    ids, together = Ids(), dict.fromkeys(KEYS[:3], 0)
    for key in together:
        ids.publish(together)
        others = tuple(other for other in together if other != key)
        assert ids.publish(together | {key: 1}, {(key, other) for other in others})[1] == others


def test_an_id_does_not_move_when_the_part_that_lost_it_grows_or_the_other_shrinks():
    ids = Ids()
    ids.publish({"A:1": 0, "B:1": 0, "C:1": 0})
    assert ids.publish({"A:1": 1, "B:1": 0, "C:1": 0})[1] == ("B:1", "C:1")
    assert ids.publish({"A:1": 1, "A:2": 1, "C:1": 0})[1] == ("C:1",)
    assert 1 not in ids.publish({"A:1": 1, "A:2": 1})
