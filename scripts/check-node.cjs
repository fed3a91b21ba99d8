// Ends the process on a Node outside `engines`, of which npm only warns. Those versions cannot
// require() an ES module. This runs before all else, so its syntax must suit any old Node.
{
  const version = process.versions.node;
  const [major, minor] = version.split(".").map(Number);
  const isSupported = (major === 20 && minor >= 19) || (major === 22 && minor >= 12) || major > 22;
  if (!isSupported) {
    const message = `Node ${version} is too old for mirrornotes: install Node 22.12 or later, or 20.19 or a later 20.x.`;
    console.error(`error: ${message}`);
    if (process.argv.includes("--json")) {
      console.log(JSON.stringify({ error: { code: "node_too_old", message } }));
    }
    process.exit(1);
  }
}
