/** The saver, with the number of calls that its sink's method has had as `calls`. */
export function countingCalls(saver, method) {
  const counting = {
    ...saver,
    calls: 0,
    async open(context) {
      const sink = await saver.open(context);
      const original = sink[method]?.bind(sink);
      return Object.assign(sink, { [method]: original && ((...given) => ++counting.calls && original(...given)) });
    },
  };
  return counting;
}
