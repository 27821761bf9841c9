export const PLUG_AND_PLAY_HINT =
  "TypeSpec cannot find its libraries under Yarn's Plug'n'Play. Run yarn config set nodeLinker node-modules, and then yarn install.";
