#pragma once

#include <boltzsweep/input/expression.h>
#include <boltzsweep/model/contact.h>
#include <boltzsweep/model/doping_map.h>
#include <boltzsweep/model/material.h>

#include <array>

namespace boltzsweep
{
  class Parameters;

  /// How electrons collide.
  enum class ScatteringModel
  {
    relaxation, ///< They relax towards a Maxwellian, at a rate that the mobility gives.
    phonons     ///< They are scattered by phonons and impurities, in a non-parabolic band.
  };

  /// How the electrons' confinement enters.
  enum class QuantumCorrection
  {
    none,            ///< They are classical.
    density_gradient ///< They feel the quantum potential of drift-diffusion's density.
  };

  /// The section `Oxide` of a parameter file. An oxide covers the whole of its side.
  struct OxideSettings
  {
    double bottom_thickness = 0; ///< `Bottom thickness`, in µm.
    double top_thickness = 0;    ///< `Top thickness`, in µm.
    double permittivity = 3.9;   ///< `Permittivity`.
  };

  /// The sections `Device`, `Phonons`, `Contact N` and `Oxide` of a parameter file.
  class DeviceSettings
  {
  public:
    /// Bind the members to their keys.
    void declare(Parameters &parameters);

    /// The same for two dimensions.
    void declare_for_plane(Parameters &parameters);

    /// Once all keys are applied, fill in the mobility and the bias where they are left empty.
    void settle_defaults();

    /// Once all keys are applied, mark those whose place a bias sweep would take.
    void mark_swept_keys(Parameters &parameters) const;

    /// `Contact 1`, `Contact 2`, and each further one that has a key away from its default.
    std::vector<ContactSettings> contacts_in_use() const;

    /// Whether the keys ask for phonons, the quantum correction or a contact that is not thermal.
    bool has_real_physics() const;

    /// Whether a mobility is given. With phonons, silicon's own serves otherwise.
    bool has_mobility() const { return !mobility.empty(); }

    /// The number of the contact whose bias a sweep varies, among those in use and from zero.
    /// Throws an InputError.
    unsigned int swept_contact() const;

    /// The doping over x and y, if a file with two positions is named. Throws an InputError.
    std::optional<DopingMap> map() const;

    /// The doping table, if a file is named and is no map(). Throws an InputError.
    std::optional<DopingTable> table() const;

    /// The device that they describe, given that `table`. Throws an InputError.
    Device device(const std::optional<DopingTable> &table) const;

    /// The same, given that `map`.
    Device device(const DopingMap &map) const;

    /// Whether `Device/Height` is set. If not, a map() has its own.
    bool has_height = true;

    /// The constants of the semiconductor.
    Material material() const;

    ScatteringModel scattering = ScatteringModel::relaxation; ///< `Device/Scattering`.
    double band_states = Material().band_states;              ///< `Device/Band states`.
    PhononSettings phonons;                                   ///< `Phonons`.

    /// `Contact 1` and `Contact 2`.
    std::array<ContactSettings, 2> contacts = {{{"Contact 1", "left"}, {"Contact 2", "right"}}};

    OxideSettings oxide;                                     ///< `Oxide`.
    double electron_affinity = Material().electron_affinity; ///< `Device/Electron affinity`, in eV.

    /// `Device/Acceptors`, as a function of x and y. Empty if the key is.
    std::optional<Function> acceptor_density(const Device &device) const;

    /// `Device/Hole mobility`, likewise.
    std::optional<Function> mobility_of_holes(const Device &device) const;

    bool surface_scattering = false; ///< `Device/Surface scattering`.
    QuantumCorrection quantum_correction =
        QuantumCorrection::none; ///< `Device/Quantum correction`.

  private:
    void declare_material(Parameters &parameters);
    Device completed(Device device, const Function &profile) const;
    void declare_holes(Parameters &parameters);
    Function mobility_from(const std::string &key, const Expression &formula,
                           const Device &device) const;
    bool is_swept(const ContactSettings &contact) const;

    std::vector<ContactSettings> further_contacts;
    double height = 0; // in one dimension there is none
    std::string swept_name;
    Device constants;
    std::optional<double> length;
    Expression doping{{"x"}, ""};
    std::filesystem::path doping_file;
    DopingTable::Options table_options;
    Expression mobility{{"x", "N"}, ""};
    Expression acceptors{{"x"}, ""};
    Expression hole_mobility{{"x", "N"}, ""};
    std::optional<double> band_gap;
    double valence_band_states = Material().valence_band_states;
    double lifetime = Material().lifetime;
    Expression bias{{"t"}, ""};
    std::string boundary = "contacts";
  };
}
