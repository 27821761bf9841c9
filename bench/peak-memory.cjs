// Preloaded into every measured process, the children that typelex starts included.
process.on("exit", () => {
  const line = `${process.resourceUsage().maxRSS}\n`;
  process.getBuiltinModule("node:fs").appendFileSync(process.env.BENCH_MEMORY_FILE, line);
});
