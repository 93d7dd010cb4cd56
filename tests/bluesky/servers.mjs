// Starts Bluesky's own servers, fills them from a JSON file, and serves until its input ends.
import { readFileSync, writeFileSync, renameSync } from "node:fs";
import { TestNetwork } from "@atproto/dev-env";

const [given, ready] = process.argv.slice(2);
const { links, optedOut, closed } = JSON.parse(readFileSync(given));
const network = await TestNetwork.create({ dbPostgresSchema: "coterie" });

const agents = {};
for (const name of Object.keys(links)) {
  agents[name] = network.pds.getAgent();
  await agents[name].createAccount({
    handle: `${name}.test`,
    email: `${name}@mail.test`,
    password: "for this check only",
  });
}
for (const [name, targets] of Object.entries(links)) {
  for (const target of targets) await agents[name].follow(agents[target].did);
  const values = name === optedOut ? [{ val: "!no-unauthenticated" }] : [];
  await agents[name].upsertProfile(() => ({
    description: `${name} bakes bread`,
    labels: { $type: "com.atproto.label.defs#selfLabels", values },
  }));
}
await agents[closed].com.atproto.server.deactivateAccount({});
await network.processAll(120_000);

const dids = Object.fromEntries(Object.entries(agents).map(([name, agent]) => [name, agent.did]));
writeFileSync(`${ready}.part`, JSON.stringify({ url: network.bsky.url, dids }));
renameSync(`${ready}.part`, ready);
process.stdin.on("end", () => process.exit(0)).resume();
