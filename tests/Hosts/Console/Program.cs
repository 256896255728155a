MainJob.Run(File.ReadAllText(args[0]));
