export const PLUG_AND_PLAY_HINT =
  "TypeSpec cannot find its libraries under Yarn's Plug'n'Play. Set \"nodeLinker: node-modules\" in .yarnrc.yml, and then run: yarn install";
