/**
 * What was last wanted of each destination: a channel, or null. Of steps that overlap in time any may be the last,
 * and one whose answer was lost may or may not have happened.
 */
export function createWanted() {
  const writes = new Map();
  let clock = 0;
  return {
    /** Gives the function that notes a write of the step that begins now, once that has ended. */
    begin() {
      const start = ++clock;
      return (destination, value, isSure) =>
        writes.set(destination, [...writes.get(destination), { start, end: ++clock, value, isSure }]);
    },
    possible(destination) {
      const all = writes.get(destination);
      return all
        .filter(({ end }) => !all.some((later) => later.isSure && later.start > end))
        .map(({ value }) => value);
    },
    settle: (destination, value) =>
      writes.set(destination, [{ start: clock, end: clock, value, isSure: true }]),
  };
}
