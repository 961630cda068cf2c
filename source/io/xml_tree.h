#ifndef ncfe_source_io_xml_tree_h
#define ncfe_source_io_xml_tree_h

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace ncfe::internal
{
  /**
   * An element of an XML document. Names are in capitals.
   */
  struct XmlElement
  {
    /**
     * Without blanks around it, and empty if it is missing.
     */
    std::string_view
    attribute(const std::string &key) const;

    std::vector<const XmlElement *>
    all(const std::string_view child_name) const;

    std::string                        name, text;
    std::map<std::string, std::string> attributes;
    std::vector<XmlElement>            children;
  };

  struct XmlDocument
  {
    /**
     * Stops after the start tag of an element called @p last_name, since what
     * follows there need not be XML.
     */
    XmlDocument(const std::string_view content, const std::string &last_name);

    XmlElement root;

    /// What follows that tag.
    std::string_view rest;
  };
} // namespace ncfe::internal

#endif
