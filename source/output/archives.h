#pragma once

#include <boltzsweep/base/archive.h>
#include <boltzsweep/output/checkpoint.h>

#include <algorithm>
#include <set>

namespace boltzsweep
{
  // For an array that only some runs have. The others' archives do not name it.
  inline void exchange_unless_empty(Archive &archive, const std::string &name, Vector &values)
  {
    if (archive.may_restore() ? archive.contains(name) : !values.empty())
      archive.exchange(name, values);
    else
      values.clear();
  }

  // A group within another archive.
  class GroupArchive : public Archive
  {
  public:
    GroupArchive(Archive &outer, const std::string &group) : outer(outer), prefix(group + '/') {}

    void exchange(const std::string &name, double *values, const std::size_t size) override
    {
      outer.exchange(prefix + name, values, size);
    }

    void exchange(const std::string &name, Vector &values) override
    {
      outer.exchange(prefix + name, values);
    }

    void exchange_text(const std::string &name, std::string &text) override
    {
      outer.exchange_text(prefix + name, text);
    }

    bool may_restore() const override { return outer.may_restore(); }

    unsigned int version() const override { return outer.version(); }

    bool contains(const std::string &name) const override { return outer.contains(prefix + name); }

  private:
    Archive &outer;
    std::string prefix;
  };

  // Keeps values in memory, in the order in which they come, so that work can be undone.
  class Backup : public Archive
  {
  public:
    Backup &for_saving()
    {
      numbers.clear();
      names.clear();
      restores = false;
      return *this;
    }

    Backup &for_restoring()
    {
      next = 0;
      restores = true;
      return *this;
    }

    void exchange(const std::string &name, double *values, const std::size_t size) override
    {
      names.insert(name);
      if (restores)
        std::copy_n(numbers.data() + next, size, values);
      else
        numbers.insert(numbers.end(), values, values + size);
      next += size;
    }

    void exchange(const std::string &name, Vector &values) override
    {
      std::size_t size = values.size();
      exchange_number(name, size);
      values.resize(size);
      exchange(name, values.data(), size);
    }

    bool may_restore() const override { return restores; }

    bool contains(const std::string &name) const override
    {
      return !restores || names.count(name) > 0;
    }

    unsigned int version() const override { return checkpoint_format; }

  private:
    Vector numbers;
    std::set<std::string> names;
    std::size_t next = 0;
    bool restores = false;
  };
}
