// WebAssembly sees no files, so main.mjs passes the text itself.
MainJob.Run(args[0]);
