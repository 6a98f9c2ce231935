/** What Deno lets the product do. The tests start it with the same. */
export const PERMISSIONS = [
  "--allow-net",
  "--allow-read",
  "--allow-write",
  "--allow-env",
  "--allow-sys",
  // esbuild, for the console.
  "--allow-run",
];
