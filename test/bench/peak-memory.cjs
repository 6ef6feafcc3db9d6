// Preloaded into a measured process, to report its peak resident size in kilobytes on descriptor 3.
process.on('exit', () => {
  const { isMainThread } = process.getBuiltinModule('node:worker_threads');
  if (isMainThread) process.getBuiltinModule('node:fs').writeSync(3, String(process.resourceUsage().maxRSS));
});
