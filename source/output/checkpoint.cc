#include <boltzsweep/output/checkpoint.h>

#include "base/together.h"
#include "output/hdf5_archive.h"
#include "output/result_names.h"
#include "output/shared_checkpoint.h"

#include <boltzsweep/base/checksum.h>
#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/files.h>

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>

namespace boltzsweep
{
  namespace fs = std::filesystem;

  namespace
  {
    const ResultName newest("checkpoint.h5");
    const ResultName previous("checkpoint-previous.h5");
    const ResultName damaged("checkpoint-damaged.h5");
    const std::string header_start = "boltzsweep checkpoint\nformat ";

    // The text for the block that HDF5 leaves to its users. It covers all else in the file, so
    // that HDF5, which trusts what it reads, never sees a damaged one.
    std::string header_for(const fs::path &file, const unsigned long format)
    {
      std::ifstream in(file, std::ios::binary);
      in.seekg(Hdf5Archive::user_block_size);
      Checksum checksum;
      std::size_t size = 0;
      for (std::string block(1 << 16, '\0'); in; size += in.gcount())
        checksum.add({block.data(),
                      std::size_t(in.read(block.data(), std::streamsize(block.size())).gcount())});
      checksum.add(std::to_string(format));
      std::string header = header_start + std::to_string(format) + "\nbytes " +
                           std::to_string(size) + "\ncrc32 " + checksum.text() + '\n';
      header.resize(Hdf5Archive::user_block_size);
      return header;
    }

    bool write_to_disk(const fs::path &file, const std::string &start)
    {
      const int descriptor = open(file.c_str(), (start.empty() ? O_RDONLY : O_WRONLY) | O_CLOEXEC);
      const bool is_written = descriptor >= 0 &&
                              (start.empty() || write(descriptor, start.data(), start.size()) ==
                                                    ssize_t(start.size())) &&
                              fsync(descriptor) == 0;
      return descriptor >= 0 && close(descriptor) == 0 && is_written;
    }

    bool is_sound(const fs::path &file)
    {
      std::string header(Hdf5Archive::user_block_size, '\0');
      std::ifstream(file, std::ios::binary).read(header.data(), std::streamsize(header.size()));
      const unsigned long format = std::strtoul(header.c_str() + header_start.size(), nullptr, 10);
      if (header != header_for(file, format))
        return false;
      if (format > checkpoint_format)
        throw InputError(file.string() + ": it has the format " + std::to_string(format) +
                         ", but this version reads up to " + std::to_string(checkpoint_format) +
                         "; use a newer boltzsweep");
      return true;
    }

    // Saves to `file`, or discards if that is null. It also discards after a failure, which it
    // keeps for later, since the other ranks go on sending their parts.
    class PatientArchive : public Archive
    {
    public:
      explicit PatientArchive(Archive *file) : file(file) {}

      void exchange(const std::string &name, double *values, const std::size_t size) override
      {
        save([&] { file->exchange(name, values, size); });
      }

      void exchange(const std::string &name, Vector &values) override
      {
        save([&] { file->exchange(name, values); });
      }

      void exchange_text(const std::string &name, std::string &text) override
      {
        save([&] { file->exchange_text(name, text); });
      }

      bool may_restore() const override { return false; }

      unsigned int version() const override { return checkpoint_format; }

      std::exception_ptr failure;

    private:
      void save(const std::function<void()> &write)
      {
        try
        {
          if (file != nullptr && !failure)
            write();
        }
        catch (const OutputError &)
        {
          failure = std::current_exception();
        }
      }

      Archive *file;
    };

    void rethrow_any(const std::exception_ptr &failure)
    {
      if (failure)
        std::rethrow_exception(failure);
    }
  }

  void write_checkpoint(const fs::path &directory, const std::function<void(Archive &)> &serialize)
  {
    const fs::path file = directory / newest;
    const fs::path temporary = file.string() + unfinished_suffix;
    try
    {
      errno = 0;
      Hdf5Archive archive(temporary, Hdf5Archive::Mode::write);
      serialize(archive);
      archive.close();
      if (!write_to_disk(temporary, header_for(temporary, checkpoint_format)))
        refuse_output(file);
    }
    catch (...)
    {
      std::error_code ignored;
      fs::remove(temporary, ignored);
      throw;
    }
    if (fs::exists(file))
      fs::rename(file, directory / previous);
    fs::rename(temporary, file);
    write_to_disk(directory, ""); // the new names; not every file system allows it
  }

  void write_checkpoint(const Communicator &ranks, const fs::path &directory,
                        const std::function<void(Archive &)> &serialize)
  {
    enum
    {
      waiting,
      passing_messages,
      done
    } progress = waiting;
    const auto take_part = [&](Archive *file)
    {
      PatientArchive archive(file);
      progress = passing_messages;
      serialize(archive);
      progress = done;
      rethrow_any(archive.failure);
    };
    std::exception_ptr failure;
    try
    {
      if (ranks.rank() == 0)
        write_checkpoint(directory, [&](Archive &file) { take_part(&file); });
    }
    catch (...)
    {
      if (progress == passing_messages) // the others cannot be told
        throw;
      failure = std::current_exception();
    }
    if (progress == waiting)
      take_part(nullptr);
    together(ranks, [&] { rethrow_any(failure); });
  }

  void read_checkpoint(const fs::path &directory, const std::function<void(Archive &)> &serialize,
                       Log &log)
  {
    read_checkpoint(Communicator(), directory, serialize, log);
  }

  void read_checkpoint(const Communicator &ranks, const fs::path &directory,
                       const std::function<void(Archive &)> &serialize, Log &log)
  {
    const fs::path first = directory / newest;
    const fs::path second = directory / previous;
    const auto fault = [&]
    { return first.string() + (fs::exists(first) ? " is damaged" : " is missing"); };
    const auto must_fall_back = [&]
    {
      if (!has_checkpoint(directory))
        throw InputError("--resume: there is no " + first.string() + "; run without --resume");
      if (is_sound(first))
        return false;
      if (!is_sound(second))
        throw InputError("--resume: " + fault() + ", and there is no sound " + previous.text() +
                         "; run without --resume");
      return true;
    };
    const bool falls_back = ask_first_rank(ranks, must_fall_back);

    std::optional<Hdf5Archive> archive;
    together(ranks, [&] { archive.emplace(falls_back ? second : first, Hdf5Archive::Mode::read); });
    serialize(*archive);
    if (falls_back)
      on_first_rank(ranks,
                    [&]
                    {
                      log.warn("Warning: " + fault() + "; going on from " + previous.text() + ".");
                      if (fs::exists(first)) // or it would become the next fallback
                        fs::rename(first, directory / damaged);
                    });
  }

  bool has_checkpoint(const fs::path &directory)
  {
    return fs::exists(directory / newest) || fs::exists(directory / previous);
  }

  void remove_checkpoints(const fs::path &directory)
  {
    for (const ResultName *name : {&previous, &newest})
      fs::remove(directory / *name);
  }
}
