// One measurement in a process of its own: `node jobs.js NAME OPTIONS` prints a line of JSON.
import { loadCase } from "../../dist/node.js";
import { runCase } from "../../dist/study/run.js";

const megabytes = () => process.resourceUsage().maxRSS / 1024;

const summary = ({ unknowns, seconds, metrics }) => ({
  unknowns,
  ...seconds,
  metrics,
  megabytes: megabytes(),
});

async function poisson({ order, cells }) {
  const { data } = loadCase("poisson-disc");
  const mesh = { ...data.mesh, cells };
  return summary(await runCase({ ...data, mesh, element: { order }, expect: {} }));
}

async function stokes({ cells }) {
  const { data } = loadCase("kovasznay");
  const changes = { problem: "stokes", mesh: { ...data.mesh, cells }, physics: {}, expect: {} };
  return summary(await runCase({ ...data, ...changes }));
}

/** The mean over 100 steps with the default weights. The first step's sub-steps count; the start does not. */
async function step({ facets }) {
  const { data } = loadCase("oscillating-cylinder");
  const changes = {
    mesh: { box: data.mesh.box, cells: [200, 100] },
    time: { step: 0.014, end: 1.4 },
    stabilization: { ghost: { facets } },
    oscillation: null,
    expect: {},
  };
  let start;
  const run = await runCase(
    { ...data, ...changes },
    { onProgress: ({ seconds }) => (start ??= seconds) },
  );
  const means = Object.entries(run.seconds).map(([phase, s]) => [
    phase,
    (s - start[phase]) / run.steps,
  ]);
  return summary({ ...run, seconds: Object.fromEntries(means) });
}

async function cylinder() {
  const { data } = loadCase("oscillating-cylinder");
  const resident = [];
  const run = await runCase(
    { ...data, time: { ...data.time, step: 0.0014 }, expect: {} },
    {
      onProgress: ({ step }) =>
        step % 1000 === 0 && step > 0 && resident.push(process.memoryUsage.rss() / 2 ** 20),
    },
  );
  return { ...summary(run), resident };
}

const factor = async (options) => (await import("./factor.js")).factor(options);

const [name, options] = process.argv.slice(2);
const jobs = { poisson, stokes, step, cylinder, factor };
console.log(JSON.stringify(await jobs[name](JSON.parse(options))));
