// What a process has used. Preloaded into the neurom command, it writes that to MOR_BENCH_USAGE at exit.
// It is CommonJS because preloading an ES module would add to the start-up that is being measured.
const { existsSync, readFileSync, writeFileSync } = process.getBuiltinModule('node:fs');

function peakMegabytes() {
  // On Linux, getrusage also counts the parent's memory at the time of the fork.
  const status = existsSync('/proc/self/status') && readFileSync('/proc/self/status', 'utf8');
  return ((status ? Number(/VmHWM:\s*(\d+)/.exec(status)[1]) : process.resourceUsage().maxRSS) * 1024) / 1e6;
}

if (process.env.MOR_BENCH_USAGE) {
  process.on('exit', () => {
    const { user, system } = process.cpuUsage();
    const usage = { megabytes: peakMegabytes(), cpuSeconds: (user + system) / 1e6 };
    writeFileSync(process.env.MOR_BENCH_USAGE, JSON.stringify(usage));
  });
}

module.exports = { peakMegabytes };
