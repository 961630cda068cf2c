#include <ncfe/base/messages.h>

#include <getopt.h>

#include "command_line.h"

namespace ncfe::apps
{
  CommandLine::CommandLine(int argc, char **argv)
  {
    const std::vector<option> options = {
      {"set", required_argument, nullptr, 's'},
      {"output", required_argument, nullptr, 'o'},
      {"resume", no_argument, nullptr, 'r'},
      {"help", no_argument, nullptr, 'h'},
      {"version", no_argument, nullptr, 'v'},
      {"list-elements", no_argument, nullptr, 'l'},
      {"print-parameters", no_argument, nullptr, 'p'},
      {}};
    std::vector<std::string> names;
    for (const option &known : options)
      if (known.name)
        names.push_back(std::string("--") + known.name);

    // The '-' passes file names on in order, the ':' silences getopt.
    for (int code = 0, position = optind;
         (code = getopt_long(argc, argv, "-:h", options.data(), nullptr)) != -1;
         position = optind)
      switch (const std::string argument = argv[position]; code)
        {
          case 1:
            AssertThrow(parameter_file.empty(),
                        ExcMessage("Both '" + parameter_file + "' and '" +
                                   argument +
                                   "' stand for the parameter file. Give one, "
                                   "and quote a --set that has spaces."));
            AssertThrow(!argument.empty(),
                        ExcMessage("The name of the parameter file is empty."));
            parameter_file = argument;
            break;
          case 's':
            assignments.emplace_back(optarg);
            break;
          case 'o':
            output_directory = optarg;
            break;
          case 'r':
            resumes = true;
            break;
          case 'h':
            action = Action::help;
            break;
          case 'v':
            action = Action::version;
            break;
          case 'l':
            action = Action::list_elements;
            break;
          case 'p':
            action = Action::print_parameters;
            break;
          default:
            AssertThrow(code != ':',
                        ExcMessage(argument + " needs a value. See --help."));
            AssertThrow(false,
                        ExcMessage("There is no option '" + argument +
                                   "'. Did you mean " +
                                   nearest_word(argument, names) + "?"));
        }

    if (optind + 1 == argc && parameter_file.empty())
      parameter_file = argv[optind++];
    AssertThrow(optind == argc,
                ExcMessage("Only the parameter file may follow '--'."));
  }



  std::string
  CommandLine::help(const std::string &program, const std::string &purpose)
  {
    return "Usage: [mpirun -np N] " + program + " [FILE.prm] [OPTION]...\n" +
           purpose + R"(

  --set 'Section/Name=value'  override a parameter; may be repeated
  --output DIR                where results go (default: output)
  --resume                    go on in time from the checkpoint in DIR
  --print-parameters          print all parameters, with explanations, and stop
  --list-elements             print the elements and stop
  --version                   print the version and stop
  --help                      print this text and stop

Exit status: 0 done, 1 the solver failed, 2 bad input.
)";
  }
} // namespace ncfe::apps
