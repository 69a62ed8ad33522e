const MUCH_BYTES = 16 * 2 ** 20;

/**
 * Node 20 can hang as it exits: it waits for V8's optimising thread, which waits for a collection that only the main
 * thread can run. That thread asks for one only when memory is near its limit, which a collection now moves away.
 */
export function prepareToExit(): void {
  const { heapUsed, external } = process.memoryUsage();
  if (heapUsed + external < MUCH_BYTES) return;
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  setFlagsFromString('--expose-gc');
  process.getBuiltinModule('node:vm').runInNewContext('gc')();
  // V8 would refuse a code cache that was saved under other flags.
  setFlagsFromString('--no-expose-gc');
}
