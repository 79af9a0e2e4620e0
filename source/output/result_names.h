#pragma once

#include <filesystem>
#include <string>

namespace boltzsweep
{
  // The name of a file that runs write. Whoever writes one declares it at namespace scope, which
  // lets a new run tell earlier results from the user's own files. It may be a shell's pattern.
  class ResultName
  {
  public:
    explicit ResultName(std::string pattern);

    const std::string &text() const { return name; }

    // Whether any part of the program has declared the name of `file`.
    static bool matches(const std::filesystem::path &file);

  private:
    std::string name;
  };

  inline std::filesystem::path operator/(const std::filesystem::path &directory,
                                         const ResultName &name)
  {
    return directory / name.text();
  }

  // The result files SERIES-0000.EXTENSION, SERIES-0001.EXTENSION and so on.
  class NumberedFiles
  {
  public:
    NumberedFiles(std::string series, std::string extension);

    std::string name(std::size_t index) const;

    // SERIES-0000.PIECE.EXTENSION, which is one process's part of such a file.
    std::string name(std::size_t index, unsigned int piece) const;

    // Delete the files from the number `first` on, and their pieces.
    void remove_from(std::size_t first, const std::filesystem::path &directory) const;

  private:
    std::string series, extension;
    ResultName pattern;
  };
}
