#ifndef ncfe_common_command_line_h
#define ncfe_common_command_line_h

#include <string>
#include <vector>

namespace ncfe::apps
{
  /**
   * The arguments that all solvers take.
   */
  struct CommandLine
  {
    CommandLine(int argc, char **argv);

    static std::string
    help(const std::string &program, const std::string &purpose);

    enum class Action
    {
      run,
      help,
      version,
      list_elements,
      print_parameters
    };

    Action                   action = Action::run;
    std::string              parameter_file;
    std::vector<std::string> assignments;
    std::string              output_directory = "output";
    bool                     resumes          = false;
  };
} // namespace ncfe::apps

#endif
