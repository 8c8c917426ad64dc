"""Replay as a plain loop over each alarm's episodes. It shares no code with the engine that it checks."""

from datetime import timedelta

from tests.kpis.plain_loops import FOREVER, Plain


class PlainReplay(Plain):
    """`figures` then gives the KPIs under these changes."""

    def __init__(self, journal, thresholds, aliases, changes):
        super().__init__(journal, thresholds, aliases)
        self.changes = {change.key(aliases): change for change in changes}

    def annunciations(self, key):
        logged = super().annunciations(key)
        change = self.changes.get(key)
        if change is None:
            return logged
        if change.remove:
            return []
        return self.suppressed(self.delayed(logged, change), self.suppressions(change))

    def delayed(self, episodes, change):
        on_delay = timedelta(seconds=change.on_delay_s)
        off_delay = timedelta(seconds=change.off_delay_s)
        replayed = []
        clears_at = None
        for episode in episodes:
            end = episode.end + off_delay if episode.returned else episode.end
            if clears_at and episode.time < clears_at:
                replayed[-1] = replayed[-1]._replace(end=end, returned=episode.returned)
            elif episode.returned and episode.end - episode.time < on_delay:
                continue
            else:
                replayed.append(episode._replace(time=episode.time + on_delay, end=end))
            clears_at = end
        return replayed

    def suppressions(self, change):
        spans = list(change.suppressed_during)
        trigger = change.trigger(self.aliases)
        for episode in super().annunciations(trigger) if trigger else ():
            if episode.end is None:
                continue
            end = episode.end if episode.returned else FOREVER
            if change.suppress_for_min is not None:
                end = min(end, episode.time + timedelta(minutes=change.suppress_for_min))
            spans.append((episode.time, end))
        return spans

    def suppressed(self, episodes, spans):
        replayed = []
        last_put_off_to = None
        for episode in episodes:
            time = episode.time
            while holding := [end for start, end in spans if start <= time < end]:
                time = holding[0]
            if time == episode.time:
                replayed.append(episode)
                continue
            has_cleared = episode.returned and episode.end <= time
            if has_cleared or time >= self.periods[-1] + timedelta(minutes=10):
                continue
            if time == last_put_off_to:
                replayed.pop()
            replayed.append(episode._replace(time=time))
            last_put_off_to = time
        return replayed
