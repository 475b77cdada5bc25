// One run of the built simulator in a process of its own, which needs --expose-gc.
const [moduleUrl, order] = process.argv.slice(2);
const { scenario, scheme, set, rehearsals } = JSON.parse(order);
const { planJobs, runJob, Simulation } = await import(moduleUrl);

function bytesInUse() {
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

for (let seed = 0; seed < rehearsals; seed++) {
  runJob(planJobs(scenario, { schemes: [scheme], set: { duration: 20_000 } })[0], seed);
}
const [job] = planJobs(scenario, { schemes: [scheme], set });
const bytesBefore = bytesInUse();
const start = process.cpuUsage();
const simulation = new Simulation(job, 1);
simulation.runUntil();
const { user, system } = process.cpuUsage(start);
const megabytes = (bytesInUse() - bytesBefore) / 1e6;
const { success } = simulation.measures();
console.log(JSON.stringify({ seconds: (user + system) / 1e6, megabytes, success }));
